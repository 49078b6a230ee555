from riskcore.pipeline.workflow import Pipeline

pipeline = Pipeline.configured(
    config, workflow.overwrite_configfiles, workflow.resource_settings.cores
)


onstart:
    pipeline.start()


onsuccess:
    pipeline.finish(succeeded=True)


onerror:
    pipeline.finish(succeeded=False)
