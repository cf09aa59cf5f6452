from tests.helpers.experiments import some_runtimes


def test_a_notebook_shows_what_each_conclusion_is_about_and_which_runs_are_unfinished():
    page = some_runtimes()._repr_html_()
    assert len(set(some_runtimes().subjects)) == len(some_runtimes().conclusions) == 6
    assert all(subject in page for subject in some_runtimes().subjects)
    assert "these are unfinished" in page
