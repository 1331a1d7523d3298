/* Protobuf's fields in every spelling that SPEC.md section 6.2 allows. */
#ifndef PACKEDFMT_PROTOBUF_H
#define PACKEDFMT_PROTOBUF_H

#include "packs.h"
#include "wire.h"

/* A varint's value is in `number`, and a sized field's content in `bytes`. */
typedef struct { uint32_t tag; uint64_t number; Span bytes; } WireField;

/* These take from the front of `in`. 1, 0 if it is empty, or -1. */
int next_varint(Span *in, uint64_t *number, packedfmt_error *error);
int next_field(Span *in, WireField *field, packedfmt_error *error);

/* 0 if a string field is UTF-8, or -1. */
int check_string(Span text, packedfmt_error *error);

/* Fill new `packs` from a PackBatch. 0 or -1. */
int read_pack_batch(Packs *packs, Span message, Features features, packedfmt_error *error);

#endif
