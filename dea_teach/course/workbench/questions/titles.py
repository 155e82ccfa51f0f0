"""Each question's method, which is the value of the lab's menu, and the title that it shows."""

UNITS = "Efficiency of each unit (DEA)"
GROWTH = "Productivity change (Malmquist)"
GROUPS = "Efficiency of each group"
WHY = "Second stage"
LUCK = "Stochastic frontier"
RAY = "Stochastic ray frontier"
PRICES = "Cost or revenue efficiency"
BADS = "Directional distance"
TITLES = {
    UNITS: "Who could do better, and how?",
    GROWTH: "Did productivity grow?",
    GROUPS: "Do the groups differ?",
    WHY: "Why do the units differ?",
    LUCK: "How much is luck, with one output?",
    RAY: "How much is luck, with several outputs?",
    PRICES: "Does the mix suit the prices?",
    BADS: "Who does well, with bad outputs or losses?",
}
