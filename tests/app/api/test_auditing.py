from pathlib import Path


def test_a_result_computed_under_other_options_is_pointed_out(cli):
    cli("solve", "mahajan-gupta", "--maximize", "delay", "--out", "r.json")
    assert "another --maximize" in cli("check", "mahajan-gupta", "r.json").err
    assert cli("check", "mahajan-gupta", "r.json", "--maximize", "delay")[::2] == (0, "")


def test_what_is_given_but_not_used_is_pointed_out(cli):
    Path("plans.csv").write_text("plan,variable,amount\n1,x11,3\n2,x12,3")
    assert "not used: the column 'plan'" in cli("check", "mahajan-gupta", "plans.csv").err
    ran = cli("compromise", "tied-levels", "--method", "zimmermann", "--goal", "cost=80")
    assert "goals are not used" in ran.err and "Found 1 plan" in ran.out and "It is dominated" in ran.out
