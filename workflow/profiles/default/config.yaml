# riskcore holds its own lock, which the system frees after a crash.
nolock: true
rerun-incomplete: true
# Rules run in Snakemake's own process: they share one cluster and leave no orphan behind.
force-use-threads: true
# Staleness is decided from digests, in riskcore.pipeline.plan.
rerun-triggers: mtime
scheduler: greedy
