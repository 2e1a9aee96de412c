# Running the core's tasks on a cluster from the parallel package, which does the scheduling.

# A cluster usually has a worker for each core, so a task takes one thread unless told otherwise.
executor_options <- function(executor, model, threads) {
  if (is_absent(executor)) {
    return(NULL)
  }
  if (!inherits(executor, "cluster") || length(executor) == 0) {
    abort(
      "`executor` must be a cluster from parallel::makeCluster(), not ",
      describe_value(executor), "."
    )
  }
  list(
    executor = function(tasks) run_on_cluster(executor, tasks, model, threads %||% 1),
    workers = length(executor)
  )
}

run_on_cluster <- function(cluster, tasks, model, threads) {
  # An interrupted call leaves answers on the cluster's sockets, which the next would read as
  # its own. The tag tells them apart.
  tag <- basename(tempfile())
  answers <- parallel::clusterApplyLB(cluster, tasks, answer_task, model, threads, tag)
  lapply(answers, function(answer) {
    if (!is.list(answer) || !identical(answer[["tag"]], tag)) {
      abort(
        "The cluster sent the answer to an earlier call, which was interrupted. ",
        "Stop the cluster and make a new one.",
        class = "callback"
      )
    }
    if (inherits(answer$reply, "condition")) stop(answer$reply)
    answer$reply
  })
}

# Runs on a worker. It lives outside the namespace, so that it can say when libgof is missing.
answer_task <- function(task, model, threads, tag) {
  reply <- tryCatch(
    {
      if (!requireNamespace("libgof", quietly = TRUE)) {
        stop("A worker of `executor` cannot load libgof. Install it on each one.", call. = FALSE)
      }
      asNamespace("libgof")$run_task(task, model, threads)
    },
    error = identity
  )
  list(tag = tag, reply = reply)
}
environment(answer_task) <- baseenv()

run_task <- function(task, model, threads) {
  .Call(c_task, list(
    task = task, model = core_model(model), options = machine_options(threads),
    fail = core_failure()
  ))
}
