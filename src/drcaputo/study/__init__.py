"""The replication study: everything that the workflow computes, draws and typesets."""
