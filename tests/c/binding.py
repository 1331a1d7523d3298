"""packedfmt.h through ctypes."""

from contextlib import contextmanager
from ctypes import (
    CDLL,
    CFUNCTYPE,
    POINTER,
    Structure,
    byref,
    c_char,
    c_char_p,
    c_int,
    c_size_t,
    c_ssize_t,
    c_uint32,
    c_uint64,
    c_void_p,
    create_string_buffer,
    memmove,
    string_at,
)

ANY_SIZE = 2**64 - 1
READ = CFUNCTYPE(c_ssize_t, c_void_p, c_void_p, c_size_t)


class CError(Structure):
    _fields_ = [("name", c_char_p), ("message", c_char * 512)]


class CString(Structure):
    _fields_ = [("data", c_void_p), ("length", c_size_t)]

    def __str__(self):
        return string_at(self.data, self.length).decode()


class CNode(Structure):
    _fields_ = [("context", c_uint32), ("number", c_uint32), ("is_variable", c_int)]

    def __str__(self):
        return f"X{self.number}" if self.is_variable else f"n({self.number})"


class CConstraint(Structure):
    _fields_ = [
        *[("side", c_int), ("has_atom", c_int), ("relation", CString), ("atom", CString)],
        *[("subject", CNode), ("node", CNode)],
    ]


class CRule(Structure):
    _fields_ = [
        *[("root", c_uint32), ("size", c_uint32)],
        *[("constraint_count", c_size_t), ("constraints", POINTER(CConstraint))],
    ]


class Handle(c_void_p):
    """ctypes leaves a subclass as it is, where it would turn a pointer into an int."""


class CLibraryError(Exception):
    """Its text is the error's name."""


class CLibrary:
    def __init__(self, path):
        self.library = CDLL(str(path))

    def plain(self, name, result, *arguments):
        function = self.library[f"packedfmt_{name}"]
        function.restype = result
        return function(*arguments)

    def call(self, name, result, *arguments):
        error = CError()
        value = self.plain(name, result, *arguments, byref(error))
        if value < 0 if isinstance(value, int) else not value:
            raise CLibraryError(error.name.decode())
        return value

    @contextmanager
    def reader(self, file, most_bytes=2**20):
        """A reader whose callback gives so many bytes at a time, and fails as the file does."""

        @READ
        def read(_, buffer, size):
            try:
                data = file.read(min(size, most_bytes))
            except OSError:
                return -1
            memmove(buffer, data, len(data))
            return len(data)

        reader = self.call("open_stream", Handle, read, None)
        yield reader
        self.plain("close", None, reader)

    def next_pack(self, reader):
        pack = Handle()
        return pack if self.call("next_pack", c_int, reader, byref(pack)) else None

    @contextmanager
    def cursor(self, path, max_size=None):
        """A cursor with a file's first pack, which has outlived both the pack and its reader."""
        reader = self.call("open", Handle, bytes(path))
        pack = self.next_pack(reader)
        self.plain("close", None, reader)
        cursor = self.call("new_cursor", Handle, c_uint64(max_size or ANY_SIZE))
        self.call("load", c_int, cursor, pack)
        self.plain("free_pack", None, pack)
        yield cursor
        self.plain("free_cursor", None, cursor)

    def count(self, cursor):
        return int(self.call("count", c_char_p, cursor))

    def seek(self, cursor, k):
        return self.call("seek", c_int, cursor, str(k).encode())

    def line(self, cursor):
        length = self.call("print_rule", c_ssize_t, cursor, None, c_size_t(0))
        buffer = create_string_buffer(length)
        assert self.call("print_rule", c_ssize_t, cursor, buffer, c_size_t(length)) == length
        return buffer.raw.decode().removesuffix("\n")

    def rule(self, cursor):
        rule = CRule()
        self.call("get_rule", c_int, cursor, byref(rule))
        return rule
