cc = meson.get_compiler('c')

gof_sources = files(
  'src/base/arithmetic.c',
  'src/base/context.c',
  'src/base/error.c',
  'src/base/quota.c',
  'src/base/system.c',
  'src/base/version.c',
  'src/engine/adjust.c',
  'src/engine/bins.c',
  'src/engine/compare.c',
  'src/engine/effects.c',
  'src/engine/extremes.c',
  'src/engine/fields.c',
  'src/engine/hits.c',
  'src/engine/many.c',
  'src/engine/options.c',
  'src/engine/overall.c',
  'src/engine/parallel.c',
  'src/engine/result.c',
  'src/engine/score.c',
  'src/engine/self_check.c',
  'src/engine/simulator.c',
  'src/engine/singly.c',
  'src/engine/tabulate.c',
  'src/engine/test.c',
  'src/engine/verdict.c',
  'src/exact/atoms.c',
  'src/exact/exact.c',
  'src/exact/fixed_totals.c',
  'src/exact/multinomial_maxima.c',
  'src/exact/multinomial_sums.c',
  'src/exact/multinomial_terms.c',
  'src/exact/network_graph.c',
  'src/exact/network_sums.c',
  'src/exact/odds_ratio.c',
  'src/exact/one_free_count.c',
  'src/exact/totals_plan.c',
  'src/fit/blocks.c',
  'src/fit/choice.c',
  'src/fit/constant.c',
  'src/fit/dense.c',
  'src/fit/distribution.c',
  'src/fit/estimate.c',
  'src/fit/exponential/expfam.c',
  'src/fit/exponential/expfam_refit.c',
  'src/fit/exponential/expfam_tree.c',
  'src/fit/family.c',
  'src/fit/general.c',
  'src/fit/hierarchical/design.c',
  'src/fit/hierarchical/hierarchical.c',
  'src/fit/hierarchical/terms.c',
  'src/fit/katz/integers.c',
  'src/fit/katz/integers_refit.c',
  'src/fit/katz/katz.c',
  'src/fit/katz/katz_fit.c',
  'src/fit/katz/katz_lanes.c',
  'src/fit/katz/mixture.c',
  'src/fit/likelihood.c',
  'src/fit/listed.c',
  'src/fit/margins.c',
  'src/fit/model.c',
  'src/fit/power_law_cuts.c',
  'src/fit/ranking.c',
  'src/fit/series.c',
  'src/fit/support.c',
  'src/fit/variables.c',
  'src/measure/measure.c',
  'src/measure/sparse.c',
  'src/measure/statistic.c',
  'src/models/bins/custom.c',
  'src/models/bins/fixed.c',
  'src/models/bins/log_linear.c',
  'src/models/bins/step.c',
  'src/models/bins/tied.c',
  'src/models/family.c',
  'src/models/registry.c',
  'src/models/tables/hardy_weinberg.c',
  'src/models/tables/independence.c',
  'src/models/tables/margins.c',
  'src/models/tables/symmetry.c',
  'src/models/wrappers/at_values.c',
  'src/models/wrappers/grouped.c',
  'src/models/wrappers/ranked.c',
  'src/models/wrappers/tail.c',
  'src/models/wrappers/zeros.c',
  'src/numerics/crossing.c',
  'src/numerics/digits.c',
  'src/numerics/elementary.c',
  'src/numerics/maximise.c',
  'src/numerics/order.c',
  'src/numerics/quadrature.c',
  'src/numerics/root.c',
  'src/numerics/special.c',
  'src/numerics/tails.c',
  'src/numerics/vector.c',
  'src/power/critical.c',
  'src/power/estimate.c',
  'src/power/nested.c',
  'src/power/plan.c',
  'src/power/power.c',
  'src/power/search.c',
  'src/power/stage.c',
  'src/random/alias.c',
  'src/random/binomial.c',
  'src/random/chain.c',
  'src/random/conditional.c',
  'src/random/draws.c',
  'src/random/hypergeometric.c',
  'src/random/law.c',
  'src/random/multinomial.c',
  'src/random/poissonized.c',
  'src/random/rng.c',
  'src/random/rows.c',
  'src/random/shuffle.c',
  'src/random/single.c',
  'src/random/strata.c',
  'src/random/urn_alias.c',
  'src/remote/many_tasks.c',
  'src/remote/packet.c',
  'src/remote/power_tasks.c',
  'src/remote/tasks.c',
  'src/remote/test_tasks.c',
  'src/statistics/chi2.c',
  'src/statistics/cressie_read.c',
  'src/statistics/ft.c',
  'src/statistics/g2.c',
  'src/statistics/ks.c',
  'src/statistics/nll.c',
  'src/statistics/peak.c',
  'src/statistics/registry.c',
  'src/statistics/rms.c',
  'src/statistics/score.c',
)

# Each family in the registry has a file of its name.
foreach line : import('fs').read('src/models/registry.c').split('\n')
  if line.strip().startswith('X(')
    gof_sources += files('src/models/families' / line.split('(')[1].split(')')[0] + '.c')
  endif
endforeach

gof_include = include_directories('include')
gof_private_include = include_directories('include', 'src')
gof_dependencies = [cc.find_library('m', required: false)]

# A fused multiply-add would change what a seed gives, and nothing reads errno.
gof_arguments = cc.get_supported_arguments('-ffp-contract=off', '-fno-math-errno')
if cc.get_id() == 'msvc'
  # It has no switch for C99, and without one has no `restrict` and a preprocessor of its own.
  gof_arguments += '/std:c11'
elif cc.get_id() == 'gcc' and host_machine.system() == 'windows'
  if cc.has_argument('-Wa,-muse-unaligned-vector-move')
    gof_arguments += ['-Wa,-muse-unaligned-vector-move', '-DGOF_UNALIGNED_MOVES']
  endif
endif
if cc.get_argument_syntax() == 'msvc'
  gof_arguments += '-D_CRT_SECURE_NO_WARNINGS'
endif
if get_option('warning_level') == '3'
  gof_arguments += cc.get_supported_arguments(
    '-Wcast-qual',
    '-Wconversion',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wundef',
    '-Wvla',
  )
  if host_machine.system() == 'windows'
    # MinGW's own isnan and isfinite set this off.
    gof_arguments += cc.get_supported_arguments('-Wno-float-conversion')
  endif
endif
if get_option('threads')
  gof_dependencies += dependency('threads')
else
  gof_arguments += '-DGOF_NO_THREADS'
endif

gof_build = {
  'include_directories': gof_private_include,
  'dependencies': gof_dependencies,
  'gnu_symbol_visibility': 'hidden',
}

# gof_embedded_dep is the core with its private headers, for a binding or a test.
if get_option('python')
  # An empty GOF_API hides every symbol, since a process may hold a second copy.
  gof_embedded_dep = declare_dependency(
    link_with: static_library(
      'gof_embedded',
      gof_sources,
      c_args: gof_arguments + ['-DGOF_API='],
      pic: true,
      kwargs: gof_build,
    ),
    compile_args: ['-DGOF_API='],
    include_directories: gof_private_include,
    dependencies: gof_dependencies,
  )
  subdir_done()
endif

# The soversion is raised only by a release that breaks the ABI.
gof_library = library(
  'gof',
  gof_sources,
  c_args: gof_arguments,
  c_shared_args: host_machine.system() == 'windows' ? ['-DGOF_BUILDING_SHARED'] : [],
  version: meson.project_version(),
  soversion: '0',
  install: true,
  kwargs: gof_build,
)
install_headers('include/gof.h')
import('pkgconfig').generate(
  gof_library,
  name: 'libgof',
  filebase: 'libgof',
  description: 'Goodness-of-fit tests by fast simulation',
)
subdir('cmake')

libgof_dep = declare_dependency(link_with: gof_library, include_directories: gof_include)
meson.override_dependency('libgof', libgof_dep)

gof_embedded_dep = declare_dependency(
  link_with: static_library(
    'gof_embedded',
    objects: gof_library.extract_all_objects(recursive: false),
    build_by_default: false,
  ),
  include_directories: gof_private_include,
  dependencies: gof_dependencies,
)

if not meson.is_subproject()
  subdir('examples')
endif
