import pytest

from optimizer.jit import _digest


@pytest.mark.parametrize(
    ("name", "text", "recompiles"),
    [
        ("decoder.py", "@kernel\n", True),
        ("cost.py", "", True),
        ("moments.py", "", True),
        ("network.py", "", True),
        ("problem.py", "", True),
        ("repair.py", "", False),
    ],
)
def test_only_an_edit_to_compiled_code_gets_a_new_cache(tmp_path, name, text, recompiles):
    source = tmp_path / name
    source.write_text(text)
    before = _digest([source])
    source.write_text(f"{text}LIMIT = 2\n")
    assert (_digest([source]) != before) == recompiles
