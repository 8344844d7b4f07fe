"""The registry of providers, the HTTP client, and a folder for what is each provider's own."""
