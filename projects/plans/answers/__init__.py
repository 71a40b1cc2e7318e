"""What the runs behind a question have found. `projects.runs.questions` starts them.

known      the best plan known for each version of the data and each change, from which the rest read
what_ifs   what a change saves, and the plan beside which it is shown
remedies   what would help most
promises   when a tentative project could finish
"""
