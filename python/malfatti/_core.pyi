"""Types of the compiled core, in the order of the files in cpp/bindings."""
