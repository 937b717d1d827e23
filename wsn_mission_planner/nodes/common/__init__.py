"""What every node uses: parameters, quality of service, diagnostics and start-up."""
