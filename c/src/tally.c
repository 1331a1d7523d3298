/* See tally.h. */
#include "tally.h"

enum { BILLION = 1000000000 };

/* A coefficient, without its high zeros. */
typedef struct { const uint32_t *limbs; size_t length; } Coefficient;

static size_t least(size_t a, size_t b) { return a < b ? a : b; }
static size_t most(size_t a, size_t b) { return a > b ? a : b; }

static Coefficient coefficient(const Tally *tally, size_t term) {
    Coefficient found = {tally->limbs + term * tally->width, tally->width};
    while (found.length && !found.limbs[found.length - 1]) found.length--;
    return found;
}

static Tally *zeros(size_t terms, size_t width) {
    Tally *tally = calloc(1, sizeof *tally + terms * width * sizeof *tally->limbs);
    if (tally) tally->terms = terms, tally->width = width;
    return tally;
}

/* Drop the limbs and the last terms that are zero throughout. */
static Tally *trimmed(Tally *tally) {
    size_t width = 1, terms = 1;
    for (size_t n = 0; n < tally->terms; n++) {
        size_t length = coefficient(tally, n).length;
        width = most(width, length);
        if (length) terms = n + 1;
    }
    for (size_t n = 1; n < terms && width < tally->width; n++)
        memmove(tally->limbs + n * width, tally->limbs + n * tally->width, width * sizeof *tally->limbs);
    tally->terms = terms;
    tally->width = width;
    return tally;
}

/* out += factor * a, and out -= factor * a, both modulo 2^(32 * width). */
static void add_multiple(uint32_t *out, size_t width, Coefficient a, uint32_t factor) {
    uint64_t carry = 0;
    size_t i = 0;
    for (size_t end = least(a.length, width); i < end; i++, carry >>= 32)
        out[i] = (uint32_t)(carry += out[i] + (uint64_t)a.limbs[i] * factor);
    for (; carry && i < width; i++, carry >>= 32) out[i] = (uint32_t)(carry += out[i]);
}

static void subtract_multiple(uint32_t *out, size_t width, Coefficient a, uint32_t factor) {
    uint64_t borrow = 0;
    for (size_t i = 0; i < width && (i < a.length || borrow); i++) {
        if (i < a.length) borrow += (uint64_t)a.limbs[i] * factor;
        uint32_t low = (uint32_t)borrow;
        borrow = (borrow >> 32) + (out[i] < low);
        out[i] -= low;
    }
}

Tally *tally_of(uint64_t number) {
    Tally *tally = zeros(1, 2);
    if (!tally) return NULL;
    tally->limbs[0] = (uint32_t)number;
    tally->limbs[1] = (uint32_t)(number >> 32);
    return trimmed(tally);
}

Tally *copy_tally(const Tally *tally) {
    Tally *copy = tally ? zeros(tally->terms, tally->width) : NULL;
    if (copy) memcpy(copy->limbs, tally->limbs, tally->terms * tally->width * sizeof *tally->limbs);
    return copy;
}

Tally *add_tallies(const Tally *a, const Tally *b, size_t shift, size_t terms) {
    if (!a || !b) return NULL;
    size_t width = most(a->width, b->width) + 1;
    Tally *sum = zeros(least(most(a->terms, b->terms + shift), terms), width);
    if (!sum) return NULL;
    for (size_t n = 0; n < sum->terms; n++) {
        uint32_t *out = sum->limbs + n * width;
        if (n < a->terms) add_multiple(out, width, coefficient(a, n), 1);
        if (n >= shift && n - shift < b->terms) add_multiple(out, width, coefficient(b, n - shift), 1);
    }
    return trimmed(sum);
}

Tally *multiply_tallies(const Tally *a, const Tally *b, size_t terms) {
    if (!a || !b) return NULL;
    if (a->width < b->width) return multiply_tallies(b, a, terms);
    size_t width = a->width + b->width + 1;
    Tally *product = zeros(least(a->terms + b->terms - 1, terms), width);
    if (!product) return NULL;
    for (size_t n = 0; n < least(a->terms, terms); n++) {
        Coefficient left = coefficient(a, n);
        for (size_t m = 0; m < b->terms && n + m < terms; m++) {
            Coefficient right = coefficient(b, m);
            for (size_t i = 0; i < right.length; i++)
                add_multiple(product->limbs + (n + m) * width + i, width - i, left, right.limbs[i]);
        }
    }
    return trimmed(product);
}

static void shift_down(Tally *number, size_t bits) {
    for (size_t i = 0, from = bits / 32; i < number->width; i++, from++) {
        uint64_t low = from < number->width ? number->limbs[from] : 0;
        uint64_t high = from + 1 < number->width ? number->limbs[from + 1] : 0;
        number->limbs[i] = (uint32_t)((high << 32 | low) >> bits % 32);
    }
}

/* With no remainder, a quotient can be found from its lowest limb up, once the divisor is odd. */
static void divide_number(Tally *number, Tally *divisor) {
    size_t bits = 0;
    while (!(divisor->limbs[bits / 32] >> bits % 32 & 1)) bits++;
    shift_down(number, bits);
    shift_down(divisor, bits);
    Coefficient odd = coefficient(divisor, 0);
    /* Each of Newton's steps doubles the right bits of the inverse modulo 2^32, from 3. */
    uint32_t inverse = odd.limbs[0];
    for (int step = 0; step < 4; step++) inverse *= 2 - odd.limbs[0] * inverse;
    for (size_t i = 0; i < number->width; i++) {
        uint32_t limb = number->limbs[i] * inverse;
        if (limb) subtract_multiple(number->limbs + i, number->width - i, odd, limb);
        number->limbs[i] = limb;
    }
}

Tally *divide_tallies(const Tally *a, const Tally *b, size_t terms) {
    Tally *quotient = b ? copy_tally(a) : NULL;
    if (!quotient) return NULL;
    if (terms == 1) {
        Tally *divisor = copy_tally(b);
        if (!divisor) return free(quotient), NULL;
        divide_number(quotient, divisor);
        free(divisor);
        return trimmed(quotient);
    }
    size_t width = a->width;
    for (size_t n = 0; n < a->terms; n++) {
        Coefficient found = coefficient(quotient, n);
        for (size_t m = 1; found.length && m < b->terms && n + m < a->terms; m++) {
            Coefficient factor = coefficient(b, m);
            for (size_t i = 0; i < least(factor.length, width); i++)
                subtract_multiple(quotient->limbs + (n + m) * width + i, width - i, found, factor.limbs[i]);
        }
    }
    return trimmed(quotient);
}

Tally *sum_tally(const Tally *tally, size_t terms) {
    Tally *sum = tally ? zeros(1, tally->width + 1) : NULL;
    if (!sum) return NULL;
    for (size_t n = 0; n < least(tally->terms, terms); n++)
        add_multiple(sum->limbs, sum->width, coefficient(tally, n), 1);
    return trimmed(sum);
}

void subtract_tally(Tally *a, const Tally *b) {
    for (size_t n = 0; n < least(a->terms, b->terms); n++)
        subtract_multiple(a->limbs + n * a->width, a->width, coefficient(b, n), 1);
}

int is_less(const Tally *a, const Tally *b) {
    Coefficient left = coefficient(a, 0), right = coefficient(b, 0);
    if (left.length != right.length) return left.length < right.length;
    for (size_t i = left.length; i--;)
        if (left.limbs[i] != right.limbs[i]) return left.limbs[i] < right.limbs[i];
    return 0;
}

int to_uint64(const Tally *number, uint64_t *value) {
    *value = number->limbs[0] | (number->width > 1 ? (uint64_t)number->limbs[1] << 32 : 0);
    return coefficient(number, 0).length <= 2;
}

Tally *from_decimal(const char *digits) {
    Tally *number = zeros(1, strlen(digits) / 9 + 1);
    if (!number) return NULL;
    for (size_t used = 0; *digits;) {
        uint64_t carry = 0, scale = 1;
        for (; *digits && scale < BILLION; scale *= 10) carry = 10 * carry + (uint64_t)(*digits++ - '0');
        for (size_t i = 0; i < used; i++, carry >>= 32)
            number->limbs[i] = (uint32_t)(carry += number->limbs[i] * scale);
        if (carry) number->limbs[used++] = (uint32_t)carry;
    }
    return trimmed(number);
}

const char *to_decimal(const Tally *number, Scratch *memory) {
    Tally *rest = copy_tally(number);
    size_t room = rest ? 10 * rest->width + 10 : 0;
    if (!rest || !reserve(memory, room)) return free(rest), NULL;
    char *out = (char *)memory->data + room;
    *--out = 0;
    size_t length = coefficient(rest, 0).length;
    do {
        uint64_t low = 0;
        for (size_t i = length; i--; low %= BILLION) {
            low = low << 32 | rest->limbs[i];
            rest->limbs[i] = (uint32_t)(low / BILLION);
        }
        for (int i = 0; i < 9; i++, low /= 10) *--out = (char)('0' + low % 10);
    } while ((length = coefficient(rest, 0).length));
    free(rest);
    while (out[0] == '0' && out[1]) out++;
    return out;
}
