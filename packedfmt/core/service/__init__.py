"""The gRPC service of SPEC.md section 13. Importing this package needs no extra."""
