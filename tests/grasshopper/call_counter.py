"""Counts what a script asks of .NET: each call, and each attribute that it reads."""

_PLAIN = (str, int, float, bool, type(None))


class CallCounter:
    def __init__(self, canvas):
        """From now on, for the components that the canvas has not run yet."""
        self.count = 0
        for name, module in canvas.modules.items():
            if name.startswith(("Rhino", "System.")):
                canvas.modules[name] = self.watched(module)

    def watched(self, value):
        if isinstance(value, _PLAIN):
            return value
        if hasattr(type(value), "__iter__") and not isinstance(value, tuple):
            return [self.watched(item) for item in value]
        return _Watched(value, self)


class _Watched:
    def __init__(self, target, counter):
        self._target = target
        self._counter = counter

    def __getattr__(self, name):
        self._counter.count += 1
        return self._counter.watched(getattr(self._target, name))

    def __call__(self, *arguments):
        self._counter.count += 1
        plain = [each._target if isinstance(each, _Watched) else each for each in arguments]
        return self._counter.watched(self._target(*plain))


def calls_to_show(canvas, counter, name, vault):
    """For a component's first solution, and for one more with the vault out of date."""
    component = canvas.place(name, vault=vault)
    counts = []
    for is_stale in (False, True):
        vault.is_stale = is_stale
        counter.count = 0
        component.solve()
        assert component.one("mesh") is not None
        counts.append(counter.count)
    vault.is_stale = False
    return counts
