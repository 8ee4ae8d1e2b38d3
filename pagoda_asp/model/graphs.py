"""Small algorithms on directed graphs given as adjacency mappings."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Generic, TypeVar

Node = TypeVar("Node", bound=Hashable)


def adjacency(edges: Iterable[tuple[Node, Node]]) -> dict[Node, list[Node]]:
    graph: dict[Node, list[Node]] = defaultdict(list)
    for start, end in edges:
        graph[start].append(end)
    return dict(graph)


def distances(starts: Iterable[Node], graph: Mapping[Node, Iterable[Node]]) -> dict[Node, int]:
    """Every node that can be reached from the starts, with the fewest steps needed."""
    found = dict.fromkeys(starts, 0)
    queue = deque(found)
    while queue:
        node = queue.popleft()
        for following in graph.get(node, ()):
            if following not in found:
                found[following] = found[node] + 1
                queue.append(following)
    return found


def reachable(starts: Iterable[Node], graph: Mapping[Node, Iterable[Node]]) -> set[Node]:
    return set(distances(starts, graph))


def upstream_first(graph: Mapping[Node, Iterable[Node]]) -> list[Node]:
    """All nodes, each before those that it leads to, as far as cycles allow."""
    finished: list[Node] = []
    seen: set[Node] = set()
    stack: list[tuple[Node | None, Iterator[Node]]] = [(None, iter(graph))]
    while stack:
        following = next((node for node in stack[-1][1] if node not in seen), None)
        if following is not None:
            seen.add(following)
            stack.append((following, iter(graph.get(following, ()))))
        elif (done := stack.pop()[0]) is not None:
            finished.append(done)
    return finished[::-1]


class Partition(Generic[Node]):
    """Union-find."""

    def __init__(self) -> None:
        self._parent: dict[Node, Node] = {}

    def find(self, node: Node) -> Node:
        root = node
        while root in self._parent:
            root = self._parent[root]
        while node != root:
            self._parent[node], node = root, self._parent[node]
        return root

    def join(self, kept: Node, other: Node) -> bool:
        """Put both in one class, whose root stays that of `kept`. False if they already were."""
        kept, other = self.find(kept), self.find(other)
        if kept != other:
            self._parent[other] = kept
        return kept != other
