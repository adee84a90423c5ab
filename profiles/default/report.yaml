# With any metadata, the report opens on the workflow's description and not on the rule graph.
"": []
