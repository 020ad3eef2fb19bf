"""The version of this package, which is also that of its engine."""

VERSION = "0.2.0"
