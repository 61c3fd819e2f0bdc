"""The public functions, each in the module of its name. They check arguments and hand the work on."""
