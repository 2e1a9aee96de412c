with_cluster <- function(code) {
  cluster <- parallel::makePSOCKcluster(2)
  on.exit(parallel::stopCluster(cluster))
  parallel::clusterCall(cluster, eval, bquote(.libPaths(.(.libPaths()))))
  code(cluster)
}

test_that("a socket cluster gives the local results", {
  with_cluster(function(cluster) {
    same <- function(job, ...) {
      expect_identical(job(..., seed = 1, executor = cluster), job(..., seed = 1))
    }
    same(gof_test, "hardy_weinberg", counts = rhesus, simulations = 2e5)
    loaded <- parallel::clusterCall(cluster, isNamespaceLoaded, "libgof")
    expect_identical(loaded, list(TRUE, TRUE))
    same(gof_test, "hardy_weinberg", counts = rhesus, simulations = 1e7, stop_after = 2000)
    same(gof_test, "independence", counts = health, conditional = TRUE, threads = 1)
    same(gof_test, "poisson", counts = c("0" = 109, "1" = 65, "2+" = 26))
    same(gof_test, mendel, counts = peas, method = "exact")
    same(gof_test, gof_custom(mirror), counts = c(3, 10, 7), simulations = 3000)
    same(gof_test_many, "uniform", counts = matrix(1:300, 100), stop_after = 10, simulations = 1000)
    same(gof_power, mendel, rev(mendel), n = c(3, 6), simulations = 5000)
    same(gof_sample_size, mendel, rep(0.25, 4), simulations = 5000)
  })
})

test_that("a worker's error reaches the caller, and the cluster stays usable", {
  with_cluster(function(cluster) {
    run <- function(model) quick(model, counts = peas, simulations = 5000, executor = cluster)
    caller <- Sys.getpid()
    homesick <- gof_custom(function(x) {
      if (Sys.getpid() != caller) stop(errorCondition("far away", class = "homesick"))
      mirror(x)
    })
    expect_error(run(homesick), "far away", class = "homesick")
    expect_same_test(run(mendel), quick(mendel, counts = peas, simulations = 5000))

    parallel::clusterEvalQ(cluster, {
      unloadNamespace("libgof")
      assign(".lib.loc", character(), environment(.libPaths))
    })
    expect_error(run(mendel), "cannot load libgof")
  })
})

test_that("a worker with another stream version is refused", {
  with_cluster(function(cluster) {
    # A task's second word is its stream version, so this is what a later worker would see.
    parallel::clusterEvalQ(cluster, {
      run_task <- asNamespace("libgof")$run_task
      later <- function(task, ...) run_task(replace(task, 9, as.raw(200)), ...)
      utils::assignInNamespace("run_task", later, "libgof")
    })
    expect_error(
      quick(mendel, counts = peas, executor = cluster), "stream_version",
      class = "libgof_error_version"
    )
  })
})
