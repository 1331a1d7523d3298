// Loads rules from a pipe into a table by the source's predicate, as a decoder might.
//
//     packedfmt convert rules.zarr --to stream -o - | ./load_rules spiegeln
#include <packedfmt.h>
#include <unistd.h>

#include <iostream>
#include <map>
#include <memory>
#include <string>
#include <vector>

constexpr uint64_t max_size = 2;

template <class T>
using Owned = std::unique_ptr<T, void (*)(T *)>;

// The predicates of each side, with the root's first.
struct Rule {
    std::vector<std::string> words[2];
};

static std::string text(packedfmt_string string) { return {string.data, string.length}; }

static ptrdiff_t read_input(void *, void *buffer, size_t size) { return read(STDIN_FILENO, buffer, size); }

static Rule copy_of(const packedfmt_rule &found) {
    Rule rule;
    for (size_t i = 0; i < found.constraint_count; i++) {
        const packedfmt_constraint &constraint = found.constraints[i];
        if (!constraint.has_atom || text(constraint.relation) != "pred") continue;
        auto &words = rule.words[constraint.side];
        words.insert(constraint.subject.context == found.root ? words.begin() : words.end(), text(constraint.atom));
    }
    return rule;
}

static bool load(std::multimap<std::string, Rule> &table, packedfmt_error *error) {
    Owned<packedfmt_reader> reader(packedfmt_open_stream(read_input, nullptr, error), packedfmt_close);
    if (!reader) return false;
    Owned<packedfmt_cursor> cursor(packedfmt_new_cursor(max_size, error), packedfmt_free_cursor);
    if (!cursor) return false;
    for (;;) {
        packedfmt_pack *next;
        int status = packedfmt_next_pack(reader.get(), &next, error);
        if (status != 1) return status == 0;  // Only 0 says that the stream was whole.
        Owned<packedfmt_pack> pack(next, packedfmt_free_pack);
        if (packedfmt_load(cursor.get(), pack.get(), error)) return false;
        while (packedfmt_next_rule(cursor.get())) {
            packedfmt_rule found;
            if (packedfmt_get_rule(cursor.get(), &found, error)) return false;
            Rule rule = copy_of(found);
            if (!rule.words[PACKEDFMT_SOURCE].empty()) table.emplace(rule.words[PACKEDFMT_SOURCE][0], rule);
        }
    }
}

int main(int count, char **wanted) {
    std::multimap<std::string, Rule> table;
    packedfmt_error error;
    if (!load(table, &error)) {
        std::cerr << error.message << " [" << error.name << "]\n";
        return 1;
    }
    std::cout << table.size() << " rules\n";
    for (int i = 1; i < count; i++) {
        for (auto [entry, end] = table.equal_range(wanted[i]); entry != end; ++entry) {
            for (const auto &word : entry->second.words[PACKEDFMT_SOURCE]) std::cout << word << ' ';
            std::cout << "->";
            for (const auto &word : entry->second.words[PACKEDFMT_TARGET]) std::cout << ' ' << word;
            std::cout << '\n';
        }
    }
}
