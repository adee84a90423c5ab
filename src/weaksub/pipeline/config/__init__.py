"""From YAML to checked experiments. config/README.md describes every key."""
