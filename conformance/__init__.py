"""The conformance suite: its cases, and the runner that holds an implementation to them."""
