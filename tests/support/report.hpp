// The fields of one JSON object.
#ifndef SUPPORT_REPORT_HPP
#define SUPPORT_REPORT_HPP

#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

class Report {
  public:
    template <typename T> void add(const char *name, const T &value) {
        fields += (fields.empty() ? "" : ",\n ") + json(std::string(name)) + ": " + json(value);
    }
    void print() const { printf("{%s}\n", fields.c_str()); }

  private:
    std::string fields;

    static std::string json(const Report &value) { return "{" + value.fields + "}"; }
    static std::string json(bool value) { return value ? "true" : "false"; }
    static std::string json(int value) { return std::to_string(value); }
    static std::string json(double value) {
        char text[32];
        return std::isfinite(value) && snprintf(text, sizeof text, "%.13g", value) > 0 ? text : "null";
    }
    static std::string json(const std::string &value) {
        std::string text = "\"";
        for (char c : value)
            if (c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' ')
                text += std::string("\\u00") + "0123456789abcdef"[c / 16] + "0123456789abcdef"[c % 16];
            else
                text += c;
        return text + "\"";
    }
    template <typename T> static std::string json(const std::vector<T> &values) {
        std::string text;
        for (const T &value : values)
            text += (text.empty() ? "" : ", ") + json(value);
        return "[" + text + "]";
    }
};

#endif
