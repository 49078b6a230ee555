# riskcore holds its own lock, which the system frees after a crash.
nolock: true
rerun-incomplete: true
# riskcore's digests tell what an edit touches, so Snakemake need only compare times.
rerun-triggers: mtime
scheduler: greedy
# All but the cache of sources, which would need a writable home folder.
shared-fs-usage: [persistence, input-output, software-deployment, sources, storage-local-copies]
