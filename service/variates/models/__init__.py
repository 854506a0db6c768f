"""Tables of dependent inputs. A cell is a function of the seed, its column's name, its row and its
parents.
"""
