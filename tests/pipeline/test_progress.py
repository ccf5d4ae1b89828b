from textdsge.progress import Progress


def test_time_left_ignores_work_done_before_a_resume():
    said, now = [], 0
    progress = Progress(said.append, clock=lambda: now)
    for now in range(601):
        progress(400 + now, 1000)
    assert said[0] == "41%, about 10 min left"
    assert 5 < len(said) < 20
