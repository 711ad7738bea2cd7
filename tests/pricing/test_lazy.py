import threading

from pricing.lazy import lazy


def test_one_instance_does_not_wait_for_another():
    both_inside = threading.Barrier(2, timeout=10)

    class Slow:
        @lazy
        def value(self):
            return both_inside.wait()

    one, other = Slow(), Slow()
    thread = threading.Thread(target=lambda: other.value)
    thread.start()
    assert one.value in (0, 1)
    thread.join()
    assert one.value + other.value == 1
