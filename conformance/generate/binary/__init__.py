"""The cases of the levels `stream` and `archive`, and the encoders that make their inputs."""
