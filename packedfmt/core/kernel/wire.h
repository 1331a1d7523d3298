/* Protobuf's wire format, as far as the messages of rules.proto need it. */
#ifndef PACKEDFMT_WIRE_H
#define PACKEDFMT_WIRE_H

enum { VARINT = 0, FIXED64 = 1, SIZED = 2, FIXED32 = 5 };

#define TAG(field, type) ((field) << 3 | (type))

enum {
    BATCH_PACK = TAG(1, SIZED),

    PACK_ID = TAG(1, SIZED),
    PACK_SOURCE = TAG(2, SIZED),
    PACK_TARGET = TAG(3, SIZED),
    PACK_ROOTS = TAG(4, SIZED),
    PACK_ROOT = TAG(4, VARINT),
    PACK_SCORE = TAG(10, SIZED),
    PACK_NOTE = TAG(11, SIZED),

    REMARK_NAME = TAG(1, SIZED),
    REMARK_VALUE = TAG(2, SIZED),

    SIDE_STATEMENT = TAG(1, SIZED),
    SIDE_CONSTRAINT = TAG(2, SIZED),

    STATEMENT_PARENT = TAG(1, VARINT),
    STATEMENT_OPTIONALS = TAG(2, SIZED),
    STATEMENT_OPTIONAL = TAG(2, VARINT),
    STATEMENT_OBLIGATORIES = TAG(3, SIZED),
    STATEMENT_OBLIGATORY = TAG(3, VARINT),

    CONSTRAINT_LABEL = TAG(1, VARINT),
    CONSTRAINT_RELATION = TAG(2, SIZED),
    CONSTRAINT_SUBJECT = TAG(3, VARINT),
    CONSTRAINT_NODE = TAG(4, VARINT),
    CONSTRAINT_ATOM = TAG(5, SIZED)
};

/* The fields that belong to features. */
enum { PACK_FIRST_FEATURE = 5, PACK_LAST_FEATURE = 9 };
enum { CONSTRAINT_FIRST_FEATURE = 6, CONSTRAINT_LAST_FEATURE = 8 };

/* Shared. How pk_wire_read stops: at the end, just after a pack that it declines, or before a
 * field whose end it does not know. */
enum { WIRE_DONE, WIRE_PACK_DECLINED, WIRE_REST_DECLINED };

#endif
