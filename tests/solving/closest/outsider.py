"""A checker of price proofs for house allocation, written from docs/proofs.md. It shares nothing with the library."""

from itertools import product

from brute import Voter


def family(document, pairs):
    """The nodes, as sets of pairs with their capacities, smallest first."""
    stated = [({house}, document.get("capacities", {}).get(house, 1)) for house in {pair[1] for pair in pairs} - {None}]
    stated += [(set(group["houses"]), group["capacity"]) for group in document.get("groups", {}).values()]
    sets = [(frozenset(pair for pair in pairs if pair[1] in houses), capacity) for houses, capacity in stated]
    binding = []
    for inside, capacity in sorted(sets, key=lambda item: (len(item[0]), item[1])):
        under = [node for node in binding if node[0] <= inside]
        outermost = [node for node in under if not any(node[0] < other[0] for other in under)]
        supply = len(inside) - sum(len(node[0]) - node[1] for node in outermost)
        if capacity < min(supply, len({pair[0] for pair in pairs})):
            binding.append((inside, capacity))
    return [node for node in binding if not any(node[0] < other[0] and other[1] <= node[1] for other in binding)]


def proves(document, component):  # noqa: C901
    """Whether one priced component holds. It takes each minimum by trying everything."""
    agents = component["agents"] or list(document["agents"])
    voters = {agent: Voter(document["agents"][agent], document.get("swaps", 0)) for agent in agents}
    profiles = max(len(Voter(entry).votes) for entry in document["agents"].values())
    closed = {house for house, capacity in document.get("capacities", {}).items() if not capacity}
    closed.update(h for group in document.get("groups", {}).values() if not group["capacity"] for h in group["houses"])
    own = {agent: [(agent, o) for o in (*voters[agent].options, None) if o not in closed] for agent in agents}
    pairs = [pair for agent in agents for pair in own[agent]]
    unit, scale, bound = component["unit"], component["scale"], component["bound"]

    def vote(f, e):
        return voters[e[0]].vote(f[1], e[1], document["model"], profiles)[component["layer"]] // unit

    nodes = family(document, pairs)
    named = [next(n for n in nodes if (a, o) in n[0] and n[1] == capacity) for a, o, capacity in component["nodes"]]
    lowest = {pair: next((node for node in nodes if pair in node[0]), None) for pair in pairs}
    parent = {node: next((other for other in nodes if node[0] < other[0]), None) for node in nodes}
    largest = max(abs(vote(f, e)) for agent in agents for f, e in product(own[agent], repeat=2))
    tops = {None: 0}
    for node in reversed(nodes):
        tops[node] = min(2 * largest, max(largest, tops[parent[node]]) + (bound - 1) // unit // node[1])
    vectors = [dict(zip(nodes, prices)) | {None: 0} for prices in product(*(range(tops[node] + 1) for node in nodes))]
    items = iter(component["tree"])

    def paid(node, v, price):
        return node[1] * ((price[node] >= v) - (price[parent[node]] >= v))

    def leaf_holds(leaf, prices):
        def of_agent(e, t):
            total = scale * t + sum(amount for n, amount in leaf["capacity"] if e in named[n][0])
            total += sum(amount for a, o, v, amount in leaf["envy"] if a == e[0] and vote((a, o), e) - t >= v)
            return total + sum(amount for n, v, amount in leaf["refund"] if e in named[n][0] and -t >= v)

        def of_nodes(price):
            total = scale * sum(node[1] * (price[node] - price[parent[node]]) for node in nodes)
            total -= sum(amount for a, o, v, amount in leaf["envy"] if price[lowest[a, o]] >= v)
            for n, v, amount in leaf["refund"]:
                under = sum(paid(node, v, price) for node in nodes if node[0] < named[n][0])
                total -= amount * (named[n][1] * (price[named[n]] >= v) + under)
            return total - sum(amount * named[n][1] for n, amount in leaf["capacity"])

        def charges(e):
            ends = [{node: end(price[node] for price in prices) for node in prices[0]} for end in (max, min)]
            least, most = (max(vote(f, e) - price[lowest[f]] for f in own[e[0]]) for price in ends)
            return range(least, most + 1)

        total = sum(min(of_agent(e, t) for e in own[agent] for t in charges(e)) for agent in agents)
        return -(-(total + min(map(of_nodes, prices))) // scale) * unit >= bound

    def holds(prices):
        item = next(items)
        if "node" not in item:
            return not prices or leaf_holds(item, prices)
        cheap = [price for price in prices if price[named[item["node"]]] < item["price"]]
        return holds(cheap) and holds([price for price in prices if price not in cheap])

    return holds([price for price in vectors if all(price[node] >= price[parent[node]] for node in nodes)])
