"""The report and its forms: terminal, JSON, CSV, JUnit, HTML."""
