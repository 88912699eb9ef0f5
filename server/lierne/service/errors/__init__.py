"""The service's errors: its own failures, how it names a setting, and every error as an HTTP response."""
