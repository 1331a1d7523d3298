"""The `.packed` stream, and the protobuf messages that it shares with the service."""
