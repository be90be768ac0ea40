"""The C++ core, as the extension `_core`. Its sources are in cpp/."""
