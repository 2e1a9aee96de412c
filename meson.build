project(
  'libgof',
  'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>=1.1.0',
  default_options: ['c_std=c99', 'buildtype=release', 'default_library=both'],
)

subdir('libgof')

if get_option('python')
  subdir('python')
endif
