"""The models. Each declares its arguments, its C constructor and the layout of its bins."""
