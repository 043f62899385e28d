"""Questions about a problem: is a plan optimal, what do rival methods give, why is there no plan?"""
