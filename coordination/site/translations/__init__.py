"""The gettext catalogues: finding the messages, checking translations and compiling them."""
