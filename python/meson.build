py = import('python').find_installation(pure: false)

binding = custom_target(
  'binding',
  input: ['emit_binding.py', '../libgof/include/gof.h'],
  output: '_gof.c',
  command: [py, '@INPUT0@', '@INPUT1@', '@OUTPUT@'],
)

extension = py.extension_module(
  '_gof',
  binding,
  dependencies: gof_embedded_dep,
  limited_api: '3.10',
  # The generated source is cffi's, and does not meet the core's strict warnings.
  override_options: ['warning_level=0', 'werror=false'],
  c_args: meson.get_compiler('c').get_supported_arguments('-w'),
  install: true,
  install_tag: 'python-runtime',
  subdir: 'libgof',
)
alias_target('python-extension', extension)

caches = []
foreach folder : ['.', '_input', '_models', '_native', '_results', 'cli', 'cli/reader']
  caches += folder / '__pycache__'
endforeach

install_subdir(
  'libgof',
  install_dir: py.get_install_dir(),
  install_tag: 'python-runtime',
  exclude_directories: caches,
)

py.install_sources('_libgof_launch.py')
