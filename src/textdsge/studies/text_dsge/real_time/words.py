"""What the report says of the real-time data. Rule files import this, so it stays light."""

STAND_INS = [
    "Stand-in series",
    "Most of the paper's series have no vintages as early as 2001, so these stand in for them. The "
    "real wage is output per hour times unit labour cost, over the CPI. Hours per head are the "
    "employed share of the population times aggregate hours per payroll job. Output per head is "
    "real GDP less the median growth of the adult population over eight quarters. The investment "
    "price is that of consumer durables relative to nondurables and services, which follows the "
    "main study's series only loosely. Final data are the last vintage of these same series.",
]
MINUTES_TIMING = [
    "When minutes count",
    "Minutes count in the quarter of their release, which is three weeks after the meeting, or "
    "until 2004 a few days after the next meeting. So a quarter's text partly describes the "
    "quarter before. The minutes begin in 1993.",
]
