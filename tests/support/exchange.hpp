// A strict parser of ISO 10303-21, which shares nothing with the writer or with Open CASCADE.
#ifndef SUPPORT_EXCHANGE_HPP
#define SUPPORT_EXCHANGE_HPP

#include <map>
#include <string>
#include <vector>

struct Value {
    enum Type { Integer, Real, String, Reference, Enumeration, Unset, Derived, List, Typed, Word };
    Type type = Unset;
    double number = 0;        // also of a reference
    std::string text;         // a string as written, an enumeration without its dots, or a keyword
    std::vector<Value> items; // of a list, or the attributes after a keyword

    const Value &operator[](size_t k) const { return items.at(k); }
    long id() const { return static_cast<long>(number); }
    bool isTrue() const { return text == "T"; }
};

// A simple entity is Typed. A complex one is a List of its Typed parts.
struct Exchange {
    std::vector<Value> header;
    std::map<long, Value> entities;

    const Value &operator()(const Value &reference) const { return entities.at(reference.id()); }
};

// These throw std::runtime_error at the first breach of the syntax.
Exchange parseExchange(const std::string &text);
Value parseValue(const std::string &text);

using Faults = std::vector<std::string>;

// Attributes and their types, and the chain from the product to every entity.
void checkSchema(const Exchange &file, Faults &faults);
// Knots, loops, and the directions of edges and faces. Needs a file that passed checkSchema.
void checkTopology(const Exchange &file, Faults &faults);

#endif
