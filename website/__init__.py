"""The course as a website, which `make docs` builds. It has no text of its own."""
