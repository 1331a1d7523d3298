"""The gRPC service of spec/service.md section 13. Importing this package needs no extra."""
