"""The shape of a problem's input: learned from its tests, and used to make, check and shrink inputs."""
