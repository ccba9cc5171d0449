#include "exchange.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <stdexcept>

namespace {

const char *const DIGITS = "0123456789";

class Parser {
  public:
    explicit Parser(const std::string &text) : start(text.c_str()), at(start), end(start + text.size()) {}

    Exchange exchange() {
        Exchange file;
        for (const char *c = start; c < end; c++)
            if (*c != '\n' && (*c < ' ' || *c > '~')) {
                at = c;
                fail("a byte that is not printable ASCII");
            }
        expect("ISO-10303-21;");
        expect("HEADER;");
        while (!take("ENDSEC;")) {
            file.header.push_back(value());
            expect(";");
        }
        expect("DATA;");
        while (!take("ENDSEC;"))
            entity(file);
        expect("END-ISO-10303-21;");
        if (next())
            fail("text after the end");
        return file;
    }

    Value value() {
        char first = next();
        if (first == '(')
            return list();
        if (first == '\'')
            return string();
        if (first >= 'A' && first <= 'Z')
            return keyword();
        if (take("$") || take("*"))
            return {first == '$' ? Value::Unset : Value::Derived, 0, {}, {}};
        if (take(".")) {
            Value enumeration{Value::Enumeration, 0, word(), {}};
            expect(".");
            return enumeration;
        }
        return take("#") ? Value{Value::Reference, std::stod(run(DIGITS)), {}, {}} : number();
    }

  private:
    const char *start, *at, *end;

    [[noreturn]] void fail(const std::string &what) const {
        throw std::runtime_error("line " + std::to_string(1 + std::count(start, at, '\n')) + ": " + what);
    }

    char next() {
        at += strspn(at, " \n");
        return *at;
    }

    bool takeHere(const char *token) {
        bool found = strncmp(at, token, strlen(token)) == 0;
        at += found ? strlen(token) : 0;
        return found;
    }

    bool take(const char *token) { return next() && takeHere(token); }

    void expect(const char *token) {
        if (!take(token))
            fail(std::string("expected ") + token);
    }

    std::string run(const char *characters) {
        const char *from = at;
        at += strspn(at, characters);
        if (at == from)
            fail(std::string("expected one of ") + characters);
        return {from, at};
    }

    std::string word() { return run("ABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789"); }

    Value keyword() {
        Value typed{Value::Word, 0, word(), {}};
        if (next() == '(') {
            typed.type = Value::Typed;
            typed.items = list().items;
        }
        return typed;
    }

    Value list() {
        Value found{Value::List, 0, {}, {}};
        expect("(");
        if (take(")"))
            return found;
        do
            found.items.push_back(value());
        while (take(","));
        expect(")");
        return found;
    }

    void signedDigits() {
        at += *at == '-' || *at == '+';
        run(DIGITS);
    }

    Value number() {
        const char *from = at;
        signedDigits();
        bool real = takeHere(".");
        at += strspn(at, DIGITS);
        if (real && takeHere("E"))
            signedDigits();
        return {real ? Value::Real : Value::Integer, strtod(from, nullptr), {}, {}};
    }

    void escape() {
        size_t width = takeHere("\\X2\\") ? 4 : takeHere("\\X4\\") ? 8 : 0;
        if (!width || run("0123456789ABCDEF").size() % width || !takeHere("\\X0\\"))
            fail("a bad escape in a string");
    }

    Value string() {
        const char *from = ++at;
        while (*at != '\'' || at[1] == '\'') {
            if (!*at || *at == '\n')
                fail("a string that does not end on its line");
            if (takeHere("''") || takeHere("\\\\"))
                continue;
            if (*at == '\\')
                escape();
            else
                at++;
        }
        if (at - from > 32767)
            fail("a string that is too long");
        return {Value::String, 0, {from, at++}, {}};
    }

    void entity(Exchange &file) {
        Value name = value(), body{Value::List, 0, {}, {}};
        expect("=");
        if (take("("))
            while (!take(")"))
                body.items.push_back(keyword());
        else
            body = keyword();
        expect(";");
        if (name.type != Value::Reference || !name.id() ||
            !file.entities.emplace(name.id(), std::move(body)).second)
            fail("an entity without a number of its own");
    }
};

} // namespace

Exchange parseExchange(const std::string &text) {
    return Parser(text).exchange();
}

Value parseValue(const std::string &text) {
    return Parser(text).value();
}
