# The paper's: a line of 12, with interferers at 30° and 50°.
{}  # config.yaml has its settings
