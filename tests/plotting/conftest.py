import pytest


@pytest.fixture(autouse=True)
def draw_and_close():
    yield
    from matplotlib import pyplot as plt

    for number in plt.get_fignums():
        plt.figure(number).canvas.draw()
    plt.close("all")
