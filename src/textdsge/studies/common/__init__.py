"""What the studies share: settings, seeds, and the stages that gather and summarise draws."""
