# Each name is a file test_<name>.c that may include the core's private headers.
unit_tests = [
  'conditional',
  'harness',
  'hypergeometric',
]

foreach name : unit_tests
  test(
    name,
    executable(f'test_@name@', f'test_@name@.c', c_args: gof_arguments, dependencies: gof_embedded_dep),
    suite: 'unit',
    protocol: 'tap',
    timeout: 300,
  )
endforeach
