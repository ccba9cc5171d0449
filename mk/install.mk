# make demo, install, uninstall and dist.
.PHONY: demo install uninstall dist

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
MANDIR ?= $(PREFIX)/share/man
COMPLETIONDIR ?= $(PREFIX)/share/bash-completion/completions
DISTDIR ?= .

MAN1 := $(notdir $(wildcard man/*.1))
MAN5 := $(notdir $(wildcard man/*.5))
RELEASE := tpms2step-$(VERSION)
DEMO := gyroid --cell-size 10 --thickness 1 --cells 3x3x3

demo: all
	$(BUILD)/bin/tpms2step $(DEMO) -o gyroid.step
	$(BUILD)/bin/tpms2step $(DEMO) --format t2s | $(BUILD)/bin/t2s-info
	@echo 'Wrote gyroid.step. The programs are in $(BUILD)/bin.'

# bash-completion loads the file that has the command's name, so each program gets a link.
install: all
	mkdir -p "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(MANDIR)/man1" "$(DESTDIR)$(MANDIR)/man5" "$(DESTDIR)$(COMPLETIONDIR)"
	install -m 755 $(PROGRAMS) "$(DESTDIR)$(BINDIR)"
	install -m 644 $(MAN1:%=man/%) "$(DESTDIR)$(MANDIR)/man1"
	install -m 644 $(MAN5:%=man/%) "$(DESTDIR)$(MANDIR)/man5"
	install -m 644 completion/tpms2step.bash "$(DESTDIR)$(COMPLETIONDIR)/tpms2step"
	for name in $(filter-out tpms2step,$(TOOLS)); do ln -sf tpms2step "$(DESTDIR)$(COMPLETIONDIR)/$$name" || exit; done

uninstall:
	for name in $(TOOLS); do rm -f "$(DESTDIR)$(BINDIR)/$$name" "$(DESTDIR)$(COMPLETIONDIR)/$$name" || exit; done
	for page in $(MAN1:%=man1/%) $(MAN5:%=man5/%); do rm -f "$(DESTDIR)$(MANDIR)/$$page" || exit; done

# In a clone, the files that git tracks; in an unpacked release, the files that it came with.
dist:
	@mkdir -p $(BUILD)
	if [ -e .git ]; then git ls-files; else cat MANIFEST; fi >$(BUILD)/MANIFEST
	tar -cf $(BUILD)/$(RELEASE).tar --owner=0 --group=0 --numeric-owner --transform 's,^,$(RELEASE)/,S' \
	    -T $(BUILD)/MANIFEST -C $(BUILD) MANIFEST
	gzip -9nf $(BUILD)/$(RELEASE).tar
	mv $(BUILD)/$(RELEASE).tar.gz "$(DISTDIR)/"
