"""The linguistic structures that converters read and tools work on, one type for each kind."""
