"""Snakemake finds a logger plug-in by the name of its package."""

from weaksub.pipeline.terminal import LogHandler, LogHandlerSettings

__all__ = ["LogHandler", "LogHandlerSettings"]
