from tui.terminal.budget import Budget


def test_a_budget_allows_a_burst_and_then_its_rate(monkeypatch):
    now = total = 0
    monkeypatch.setattr("tui.terminal.budget.monotonic", lambda: now)
    budget = Budget(lambda: total, rate=10, burst=50)
    now = 1000
    assert budget.delay() == 0
    total = 80
    assert budget.delay() == 3
    now = 1003
    assert budget.delay() == 0
