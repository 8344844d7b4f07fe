"""The demo's headline."""


def test_the_demo_leads_with_the_adjusted_tfr_and_its_hint_to_show_works(fertempo):
    lines = fertempo.ok("demo").out.splitlines()
    first = next(at for at, line in enumerate(lines) if line.startswith("population"))
    assert "adjusted TFR" in lines[first]
    for line in lines[first + 2 : first + 6]:
        truth, tfr, adjusted, lower, upper = map(float, line.split()[1:6])
        assert tfr + 0.1 < lower < truth < upper
        assert abs(adjusted - truth) < 0.03
    assert "download eurostat stff" in lines[-2]
    name = next(line for line in lines if " show " in line).split()[-1]
    assert "simulated data" in fertempo.ok("show", name).out
