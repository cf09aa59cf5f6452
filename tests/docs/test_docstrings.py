import inspect

import sim


def test_every_public_name_has_a_doctest_and_names_its_parameters():
    for name in sim.__all__:
        value = getattr(sim, name)
        text = inspect.getdoc(value)
        assert ">>>" in text, name
        for parameter in inspect.signature(value).parameters.values():
            is_named = parameter.kind is not parameter.VAR_KEYWORD and name != "Result"
            assert not is_named or parameter.name[0] == "_" or parameter.name in text, parameter
