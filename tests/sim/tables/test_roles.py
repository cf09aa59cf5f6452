import json
import re

import numpy as np
import pytest

from tests.helpers.tables import FRONT, csv_of, lines, read, remarks_on, thinned

RECORDS = json.dumps([{"mass": a, "cost": b} for a, b in FRONT], indent=1)


@pytest.mark.parametrize(
    "content",
    [
        lines("design_id,f1_mass,F2 (cost),g1_stress\n", "{n},{},{},{}\n", "4,0,0,2\n"),
        lines("TrialId,bestObj1,bestObj2,x_width\n", "{n},{},{},{}\n"),
        lines("param_w,mass,cost,attr_Constraint_1\n", "0.{n},{},{},{}\n", "1,0,0,3\n"),
        lines("design_var_1,mass,cost,stress constraint\n", "0.{n},{},{},{}\n", "1,0,0,3\n"),
        lines("mass,cost,user_attrs_CV\n", "{},{},{}\n", "0,0,3\n"),
        lines("mass,cost,constraints_met\n", "{},{},1\n", "0,0,0\n"),
        lines("mass,cost,constraint_violated\n", "{},{},False\n", "0,0,True\n"),
        lines("mass,cost,con\n", '{},{},"(-1,)"\n', '0,0,"(0.5,)"\n'),
        lines("name,mass,cost\n", "design {n},{},{}\n"),
        lines("name,param_count,error\n", "net{n},{},{}\n"),
        lines("mass,cost,chosen\n", "{},{},0110\n", "9,9,1000\n"),
        lines("mass,cost,chosen\n", "{},{},1" + "10" * 200 + "\n", "9,9,100\n"),
        lines("f1,f2,width,mass\n", "{0},{1},7,{0}\n"),
        lines("mass, cost\nkg, dollars\n", "{}, {}\n"),
        f"// the last front\n{RECORDS}\n",
        f"/* the last\n   front */\n{RECORDS}\n# end\n",
        f"Here are 3 rows:\n\n```json\n{RECORDS}\n```\nMore on request.\n",
        f"Final front\n{RECORDS}",
        f"```\n{FRONT}\n```",
        lines("```csv\nmass,cost\n", "{},{}\n", "```\n"),
        f"# front\n{np.array(FRONT)}",
        lines("# run 1\n", '{{"a": {}, "b": {}}}\n// next\n'),
        lines("x f1 f2\n", "[{n},0] {} {}\n"),
        lines("# x f1 f2\n", "[{n},0] {} {}\n"),
    ],
)
def test_roles_within_names_and_text_around_the_rows(content):
    assert thinned(content)[0] == FRONT


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("id,f1_mass,f2_cost,width\n1,1,2,3\n2,2,1,4\n", "width is doubtful"),
        ("f1,f2,f1_scaled,f2_scaled\n1,2,0,1\n2,1,1,0\n", "f1_scaled is doubtful"),
        ("lane,variant,violation,a,b\n1,classic,0,1,2\n", "no column goal"),
        ("price,a,b\n$3,1,2\n$4,2,1\n", "price is doubtful"),
        ("id,name,cost\n1,a,2\n2,b,1\n", "too few are left over"),
        ("a,b,constraint\n1,2,True\n2,1,False\n", "could mean met"),
        *(
            (f'f1,f2,g1\n1,2,0\n2,1,"{cell}"\n', "line 3: .* in g1 is not a number")
            for cell in ("(0.5)", "(0,5)", "(1,234.5)", "(0.5", "yes", "ok")
        ),
        ('[{"a": 1, "b": 2} // best\n]', "has a comment"),
        (f"# note\n{RECORDS.replace(',', '', 1)}", "not valid JSON.*line 5"),
        (f"```\n{RECORDS}\n```\nor\n```\n{RECORDS}\n```", "several fenced blocks"),
    ],
)
def test_a_doubt_is_named(content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("names", "assumption"),
    [
        ("a,b,c", "all 3 columns are objectives"),
        ("run_id,a,b", "these 2 columns are objectives.*left out: run_id"),
        ("f1_macro,f1_micro,time", "all 3 columns"),
        ("a,b,param_count", "left out: param_count"),
        ("x1,f1,f2", None),
    ],
)
def test_objectives_without_evidence_are_called_assumed(names, assumption):
    content = csv_of([(1, 2, 3), (2, 3, 1), (3, 1, 2)], names)
    assert bool(re.search(assumption or "assumes", remarks_on(content))) == bool(assumption)
    assert "assumes" not in remarks_on(content, objectives=["2", "3"])
