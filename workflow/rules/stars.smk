target("stars", [])
