"""The CDS contract: spot and forward values, cash flows and risk."""
