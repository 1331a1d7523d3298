"""libFuzzer targets for the kernel's parsers, held against the reference. See `make fuzz`."""
