"""The version, where the modules that need it can have it without importing the whole package's front."""

VERSION = "0.2.1"
