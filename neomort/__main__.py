from neomort.cli import main

main()
