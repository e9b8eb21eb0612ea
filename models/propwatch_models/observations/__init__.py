"""From readings to what is fitted: blocks, days and noon reports, and the designed curve."""
