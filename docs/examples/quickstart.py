import frametree

with frametree.Client() as tree:
    tree.set({"frame": "camera", "parent": "base", "translation": [0.1, 0.0, 0.5]})
    print(tree.lookup("base", "camera").matrix)
